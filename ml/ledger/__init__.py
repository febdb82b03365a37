"""What the next claim adds to a ledger. All of it is set-based SQL on whole kilograms, so that sums are exact."""
