"""The parts of `make calibrate`.

`scenario` says what a row of the table is. The group `trust` has its rows in `trust`, draws its
campaigns in `stations` and `troubles`, and judges what `reading` gets from the public functions.
"""
