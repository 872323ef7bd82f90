"""What each analysis compares its groups in."""
