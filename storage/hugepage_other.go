//go:build !linux

package storage

import "os"

func preferHugePages([]byte) {}

func cacheInHugePages(*os.File, int64, int64) int64 { return 0 }
