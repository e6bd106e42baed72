"""From a scenario to the power table. Only this part knows how power travels."""
