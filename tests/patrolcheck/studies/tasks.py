"""A task for the runner's tests. Workers import it by name."""

import os
import time


def act(action, trace):
    with open(trace, "a") as stream:
        print(action, file=stream)
    if action == "hang":
        time.sleep(600)
    if action == "die":
        os._exit(1)
    if action == "raise":
        raise ValueError(action)
    return action
