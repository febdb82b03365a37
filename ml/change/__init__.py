"""The check of predicted change against evidence, and the carbon that may be claimed. See docs/claims.md."""
