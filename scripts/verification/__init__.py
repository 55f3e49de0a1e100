"""The accuracy studies behind docs/verification.md."""
