package sysmem

import (
	"os"
	"path"
	"strconv"
	"strings"
)

// free is the kernel's estimate, or the limit of a container or batch job if that is lower.
func free() (int64, bool) {
	kilobytes, ok := numberAfter("/proc/meminfo", "MemAvailable:")
	bytes := kilobytes << 10
	groups, _ := os.ReadFile("/proc/self/cgroup")
	_, group, _ := strings.Cut(string(groups), "0::")
	for group = path.Clean("/" + strings.TrimSpace(group)); ; group = path.Dir(group) {
		if limit, limited := numberAfter("/sys/fs/cgroup"+group+"/memory.max", ""); limited {
			bytes = min(bytes, limit)
		}
		if group == "/" {
			return bytes, ok
		}
	}
}

func numberAfter(file, label string) (int64, bool) {
	data, _ := os.ReadFile(file)
	_, rest, _ := strings.Cut(string(data), label)
	for word := range strings.FieldsSeq(rest) {
		number, err := strconv.ParseInt(word, 10, 64)
		return number, err == nil
	}
	return 0, false
}
