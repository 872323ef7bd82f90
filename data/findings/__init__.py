"""What reading notices, as values with their words.

A warning on which no decision depends is a plain `Remark`, worded where it arises.
"""
