"""How many direct aftershocks an event has, and when and where."""
