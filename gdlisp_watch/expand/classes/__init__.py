"""The bodies of classes, named and anonymous."""
