"""All that imports Dagster: a module of assets for each subject, the resource that they share, jobs and sensors."""
