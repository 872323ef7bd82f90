import pytest

import windprofile

RELEASED = {
    "city": "547e7d53b03173886d88ba5d58d2fb9c42d5b3b0b09530dca5823d5088f93d17",
    "polar": "d5b96c9debd2b9408e6d158ef0dd661e0bed16de7d841c51d0ce729a67558066",
}


@pytest.mark.parametrize("name", RELEASED)
def test_an_example_keeps_the_hash_by_which_links_and_recipes_name_it(name):
    assert windprofile.example(name).content_hash == RELEASED[name]
