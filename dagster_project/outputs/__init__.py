"""From the published warehouse to what people read."""
