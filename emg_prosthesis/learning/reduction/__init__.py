"""Ways to reduce many features to a classifier's few inputs."""
