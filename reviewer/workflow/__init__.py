"""Everything that people do. Pages and the API call these functions, and each writes its own history."""
