"""Starting the graph: the option table, the nodes and programs to launch, and discovery."""
