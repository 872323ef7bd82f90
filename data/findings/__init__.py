"""What reading notices, as values, and the one place where each is put into words."""
