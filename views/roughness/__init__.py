"""What are z0 and d here? The Roughness page."""
