"""Runs an existing deqp-vk on the software device, and holds the results against a list of expected failures."""
