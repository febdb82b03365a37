"""What people get from the ledger: a claim's preview, payment lists, statements and the verifier's pack."""
