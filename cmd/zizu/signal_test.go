//go:build unix

package main

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// await polls until the running command has a temporary file beside its output.
func (w *workshop) await() {
	for start := time.Now(); len(w.temporaries()) == 0; time.Sleep(time.Millisecond) {
		if time.Since(start) > time.Minute {
			w.Fatal("no temporary file has appeared")
		}
	}
}

func TestSignalsLeaveTheOldOutput(t *testing.T) {
	w := newWorkshop(t)
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		for _, output := range []string{"out.zizu", "out.csv", "out.db"} {
			w.must(os.WriteFile(output, []byte(oldOutput), 0o600))
			cmd := exec.Command("zizu", "sample", "--rows", "100000000", "-f", "-o", output)
			w.must(cmd.Start())
			w.await()
			w.must(cmd.Process.Signal(signal))
			_ = cmd.Wait() // its code is checked below
			w.wantUntouched(output)
			if signal != syscall.SIGKILL {
				if code := cmd.ProcessState.ExitCode(); code != exitInterrupted {
					t.Errorf("%v: exit code %d", signal, code)
				}
				w.wantClean()
			}
			for _, dir := range w.temporaries() {
				if info, err := os.Stat(dir); err != nil || info.Mode().Perm() != 0o700 {
					t.Errorf("%s is not private: %v", dir, err)
				}
				w.must(os.RemoveAll(dir))
			}
		}
	}
}

func TestNohupIsRespected(t *testing.T) {
	w := newWorkshop(t)
	cmd := exec.Command("nohup", "zizu", "encode", "in.csv", "-", "-o", "out.zizu")
	cmd.Stdout, cmd.Stderr = io.Discard, io.Discard
	stdin, err := cmd.StdinPipe()
	w.must(err)
	w.must(cmd.Start())
	_, err = stdin.Write(w.source) // more than a pipe holds, so zizu is reading when this returns
	w.must(errors.Join(err, cmd.Process.Signal(syscall.SIGHUP), stdin.Close(), cmd.Wait()))
	w.run("verify", "out.zizu")
}

// A limit on the size of files makes the kernel refuse writes as a full disk does,
// also those of SQLite and excelize, which open their own files.
func TestFullDiskLeavesTheOldOutput(t *testing.T) {
	w := newWorkshop(t)
	for _, job := range []string{"encode in.csv -o out.zizu", "decode in.csv -o out.db", "decode in.csv -o out.xlsx", "pack in.csv -o out.zzp"} {
		output := job[strings.LastIndex(job, " ")+1:]
		w.must(os.WriteFile(output, []byte(oldOutput), 0o600))
		cmd := exec.Command("sh", "-c", "ulimit -f 8; exec zizu "+job+" --force")
		if text, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitIO {
			t.Errorf("%s: %v: %s", job, cmd.ProcessState, text)
		}
		w.wantUntouched(output)
		w.wantClean()
	}
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	w := newWorkshop(t)
	w.run("encode", "in.csv", "-o", "in.zizu")
	for _, job := range []string{"decode in.zizu", "get in.zizu 1-3000", "find in.zizu #1= --prefix", "sample --rows 100000000"} {
		var stderr strings.Builder
		cmd := exec.Command("zizu", strings.Fields(job)...)
		cmd.Stderr = &stderr
		pipe, err := cmd.StdoutPipe()
		w.must(err)
		w.must(cmd.Start())
		_, err = bufio.NewReader(pipe).ReadString('\n')
		w.must(err)
		w.must(pipe.Close())
		if err := cmd.Wait(); err != nil || stderr.Len() > 0 {
			t.Errorf("%s: %v: %s", job, err, &stderr)
		}
		w.wantClean()
	}
}
