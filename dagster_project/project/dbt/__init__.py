"""Running dbt on a project: its workspace, its manifest and its builds."""
