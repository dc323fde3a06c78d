"""The figures. Each is a Matplotlib `Figure` of its own, so pyplot's state is never touched."""
