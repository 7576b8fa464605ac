package isa

func best() Set { return Portable }
