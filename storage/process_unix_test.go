//go:build unix

package storage

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"
)

const childVariable = "STORAGE_TEST_CHILD"

// children are the jobs that need a process of their own. They panic to fail.
var children = map[string]func(path string, n int){
	"write for ever": writeForEver,
	"die at step":    dieAtStep,
	"fill the disk":  fillTheDisk,
	"read as nobody": readAsNobody,
}

func TestMain(m *testing.M) {
	if job := children[os.Getenv(childVariable)]; job != nil {
		batchSize = 10_000
		job(os.Args[1], must(strconv.Atoi(os.Args[2])))
		return
	}
	m.Run()
}

func child(job, path string, n int) *exec.Cmd {
	cmd := exec.Command(must(os.Executable()), path, strconv.Itoa(n))
	cmd.Env = append(os.Environ(), childVariable+"="+job, "GORACE=atexit_sleep_ms=0")
	cmd.Stderr = os.Stderr
	return cmd
}

func insist(err error) { must(0, err) }

// writeRound stores sample(n), in one of three ways.
func writeRound(path string, n int) {
	ctx, want := context.Background(), sample(uint64(n))
	if n%3 == 0 {
		insist(must(Create(ctx, path, true, Options{}, want.write)).Close())
		return
	}
	s := must(Open(path, Options{}))
	insist(s.Update(ctx, want.write))
	if n%3 == 1 {
		insist(s.Compact(ctx))
	}
	insist(s.Close())
}

func writeForEver(path string, n int) {
	for ; ; n++ {
		writeRound(path, n)
		fmt.Println(n)
	}
}

func dieAtStep(path string, left int) {
	failpoint = func(string) error {
		if left--; left < 0 {
			insist(syscall.Kill(os.Getpid(), syscall.SIGKILL))
			time.Sleep(time.Minute)
		}
		return nil
	}
	writeRound(path, 1)
}

// requireRecovery demands round n or the next, and that a write clears up.
func requireRecovery(t *testing.T, path string, n int) {
	t.Helper()
	s := must(Open(path, Options{}))
	defer s.Close()
	requireOldOrNew(t, s, errInjected, sample(uint64(n)), sample(uint64(n+1)))
	check(t, s.Update(t.Context(), sample(0).write))
	if stray := strayArrays(t, s); stray > 0 {
		t.Errorf("%d arrays were not reclaimed", stray)
	}
	requireListing(t, path, filepath.Base(path))
}

func TestKilledAtEveryStep(t *testing.T) {
	path := createFile(t, sample(0))
	step := 0
	for ; ; step++ {
		cmd := child("die at step", path, step)
		if cmd.Run() == nil {
			break
		}
		if cmd.ProcessState.Exited() {
			t.Fatal("the child failed")
		}
		requireRecovery(t, path, 0)
	}
	if step < 15 {
		t.Errorf("an update and a compaction have only %d steps", step)
	}
}

func TestKilledAtRandom(t *testing.T) {
	path, random := createFile(t, sample(0)), rand.New(rand.NewPCG(1, 1))
	for range 9 {
		cmd := child("write for ever", path, 1)
		lines := bufio.NewScanner(must(cmd.StdoutPipe()))
		check(t, cmd.Start())
		finished, last := 0, 1+random.IntN(3)
		for lines.Scan() {
			if finished = must(strconv.Atoi(lines.Text())); finished == last {
				time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
				check(t, cmd.Process.Kill())
			}
		}
		if _ = cmd.Wait(); cmd.ProcessState.Exited() {
			t.Fatal("the child failed")
		}
		requireRecovery(t, path, finished)
	}
}

// fillTheDisk lets files grow to limit bytes, as a full disk would.
func fillTheDisk(path string, limit int) {
	ctx, large := context.Background(), state{"g": makeGroup(1, 50_000, 50_000, 50_000, 50_000)}
	s := must(Open(path, Options{}))
	var roomy syscall.Rlimit
	insist(syscall.Getrlimit(syscall.RLIMIT_FSIZE, &roomy))
	full := roomy
	must(fmt.Sscan(strconv.Itoa(limit), &full.Cur)) // whose type differs between systems
	insist(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &full))
	_, createErr := Create(ctx, path+".new", false, Options{}, large.write)
	if updateErr := s.Update(ctx, large.write); createErr == nil || updateErr == nil || errors.Is(updateErr, ErrCorrupt) {
		panic(fmt.Sprint("on a full disk: ", createErr, "; ", updateErr))
	}
	_ = s.Compact(ctx)
	if !must(sample(0).isIn(s)) {
		panic("the old state is gone")
	}
	insist(syscall.Setrlimit(syscall.RLIMIT_FSIZE, &roomy))
	insist(s.Update(ctx, sample(1).write))
}

func TestFullDisk(t *testing.T) {
	for limit := 0; limit < 200_000; limit += 23_000 {
		path := createFile(t, sample(0))
		check(t, child("fill the disk", path, limit).Run())
		requireListing(t, path, filepath.Base(path))
		requireFile(t, path, sample(1))
	}
}

func readAsNobody(path string, nobody int) {
	insist(os.Chdir(filepath.Dir(path)))
	if os.Getuid() == 0 { // whom permissions do not bind
		insist(syscall.Setuid(nobody))
	}
	s := must(Open(filepath.Base(path), Options{ReadOnly: true}))
	must(s.Verify(context.Background()))
	_, writeErr := Open(filepath.Base(path), Options{})
	backupErr := s.Backup(context.Background(), "copy")
	if !must(sample(0).isIn(s)) || !errors.Is(writeErr, fs.ErrPermission) || !errors.Is(backupErr, fs.ErrPermission) {
		panic(fmt.Sprint("without permission to write: ", writeErr, "; ", backupErr))
	}
}

func TestReadOnlyMedia(t *testing.T) {
	path := createFile(t, sample(0))
	check(t, errors.Join(os.Chmod(path, 0o444), os.Chmod(filepath.Dir(path), 0o555)))
	defer os.Chmod(filepath.Dir(path), 0o755)
	s := must(Open(path, Options{ReadOnly: true})) // two processes read at once
	defer s.Close()
	check(t, child("read as nobody", path, 65534).Run())
}

func TestLinksAndPermissionsAreKept(t *testing.T) {
	path, link := createFile(t, sample(1)), tempPath(t)
	const mode = 0o662 // which the usual umask would cut
	check(t, errors.Join(os.Chmod(path, mode), os.Symlink(path, link)))
	s := must(Create(t.Context(), link, true, Options{}, sample(2).write))
	check(t, s.Update(t.Context(), put("large", makeGroup(1, 1<<20))))
	check(t, s.Update(t.Context(), sample(3).write))
	check(t, s.Compact(t.Context()))
	check(t, s.Backup(t.Context(), link+".copy"))
	check(t, s.Close())
	requireFile(t, path, sample(3))
	if got := must(os.Stat(path)).Mode(); got != mode || must(os.Readlink(link)) != path || fileSize(path) > 1<<18 {
		t.Errorf("the file has mode %v and %d bytes", got, fileSize(path))
	}
	if got := must(os.Stat(link + ".copy")).Mode(); got&^mode != 0 {
		t.Errorf("the backup has mode %v", got)
	}
}

func TestFileShrinksWhileOpen(t *testing.T) {
	for _, readOnly := range []bool{true, false} {
		for _, size := range []int64{0, 10 * pageSize} {
			path := createFile(t, sample(1))
			s := must(Open(path, Options{ReadOnly: readOnly}))
			check(t, os.Truncate(path, size))
			_, verifyErr := s.Verify(t.Context())
			if _, err := sample(1).isIn(s); !errors.Is(err, ErrCorrupt) || verifyErr == nil {
				t.Errorf("reading gives %v and Verify %v", err, verifyErr)
			}
			if s.Update(t.Context(), sample(2).write) == nil {
				t.Error("Update succeeded")
			}
			check(t, s.Close())
		}
	}
}
