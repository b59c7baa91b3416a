"""Routing with EPA's SWMM engine. An uploaded model is read here and written afresh; the engine never sees it."""
