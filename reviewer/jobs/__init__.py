"""Jobs. The row is the truth, claimed under a lease; Redis, where there is one, is only the messenger."""
