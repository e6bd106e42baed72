"""From people's own files to a scenario: bytes -> Table -> Mapping -> PointList -> Scenario."""
