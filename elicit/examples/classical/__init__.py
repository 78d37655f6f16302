"""The classical-model example: does the crew restore cooling water in time?"""
