"""From features to decisions: the gates, the speed and the spare models."""
