"""The one engine under every search.

A `Search` supplies `Chain`s, each a state and a step. The `Driver` owns all else: seeds, threads,
the schedule, stopping, progress and polish.
"""
