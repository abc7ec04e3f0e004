"""The slips that the circulation desk prints."""
