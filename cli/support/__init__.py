"""What the commands share: parameters, reading instances, printing and progress."""
