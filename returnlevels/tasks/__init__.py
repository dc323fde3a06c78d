"""The steps of a run. `batches` holds the Prefect tasks; the other modules do their work."""
