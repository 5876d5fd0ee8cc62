# mutate.py builds this folder, against mutated copies of verify/.
