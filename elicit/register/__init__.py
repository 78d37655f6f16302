"""The HEP register: every method's results by task, what was adopted, and its export."""
