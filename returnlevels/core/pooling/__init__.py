"""`gev`/`pooled`: a station's own mean, with its shape and L-CV drawn toward its neighbours'."""
