"""The mathematics of each model. `semialg.models.choice` picks one."""
