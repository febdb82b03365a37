"""The check of predicted change against evidence, and what may be claimed. See docs/methods/checked-change.md."""
