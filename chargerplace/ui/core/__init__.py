"""What every page stands on: the session, the workspace, background jobs and widgets."""
