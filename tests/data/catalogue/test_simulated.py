import pytest

import windprofile

RELEASED = {
    "city": "547e7d53b03173886d88ba5d58d2fb9c42d5b3b0b09530dca5823d5088f93d17",
    "polar": "d5b96c9debd2b9408e6d158ef0dd661e0bed16de7d841c51d0ce729a67558066",
    "field": "cbd9b41a9b67b0aec240960bfab796c67e64de6078d84a99c15da3d9f1db5bfa",
    "field-model": "8f9f39704fafb273c69f01262869618ea236674058f3a8610c32a7b8c9c9e9a9",
}


@pytest.mark.parametrize("name", RELEASED)
def test_an_example_keeps_the_hash_by_which_links_and_recipes_name_it(name):
    assert windprofile.example(name).content_hash == RELEASED[name]


@pytest.mark.parametrize(("month", "z0"), [(1, 0.02), (8, 0.2), (11, 0.02)])
def test_the_field_has_the_roughness_that_its_description_states(month, z0):
    found = windprofile.roughness(windprofile.example("field"), suggest=True, months=[month])
    assert found["estimate"]["z0_m"] == pytest.approx(z0, rel=0.25)
