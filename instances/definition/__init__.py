"""What a problem is: the class `Problem`, its options, and how an instance is saved and reported."""
