import pytest

import windprofile

RELEASED = {
    "city": "547e7d53b03173886d88ba5d58d2fb9c42d5b3b0b09530dca5823d5088f93d17",
    "polar": "d5b96c9debd2b9408e6d158ef0dd661e0bed16de7d841c51d0ce729a67558066",
    "field": "17e236fe8551de64fd290919bd80b32153cc4483eafe56b7a1c529e1925849e0",
    "field-model": "13afc2edf4c718f5ed4883bb109b1e61afa8d302e39abb63eb67604b5507ee86",
}


@pytest.mark.parametrize("name", RELEASED)
def test_an_example_keeps_the_hash_by_which_links_and_recipes_name_it(name):
    assert windprofile.example(name).content_hash == RELEASED[name]


@pytest.mark.parametrize(("month", "z0"), [(1, 0.02), (8, 0.2), (11, 0.02)])
def test_the_field_has_the_roughness_that_its_description_states(month, z0):
    found = windprofile.roughness(windprofile.example("field"), suggest=True, months=[month])
    assert found["estimate"]["z0_m"] == pytest.approx(z0, rel=0.25)
