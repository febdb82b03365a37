"""Named, dated layers: what the settings declare, and how dates are combined."""
