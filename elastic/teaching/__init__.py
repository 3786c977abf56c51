"""The mathematics of the dashboard's lessons. It is not part of the public interface."""
