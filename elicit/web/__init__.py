"""What every page shares: form parts, template tags, downloads and headers."""
