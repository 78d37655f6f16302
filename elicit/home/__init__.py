"""Pages that look across the pipeline: first start, study list, overview and record."""
