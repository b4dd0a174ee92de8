"""Tasks and resources, as `Problem.add_task` and `Problem.add_resource` state them."""
