"""What did I load, and can I trust it? The Data page."""
