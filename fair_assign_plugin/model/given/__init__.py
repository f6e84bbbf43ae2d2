"""What is given: the map, the fleet, the requests and what they pay."""
