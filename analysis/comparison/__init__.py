"""Profile models fitted to records, scored and ranked."""
