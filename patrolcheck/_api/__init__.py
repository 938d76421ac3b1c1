"""One module for each public function, named after it. Import the functions from `patrolcheck`."""
