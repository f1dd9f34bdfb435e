package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/zizu-records/zizu/converter"
)

func newPack(t *terminal) command {
	var o converter.PackOptions
	var output string
	cmd := &cobra.Command{
		Use:   "pack IN -o OUT",
		Short: "Compress any file, Chinese text above all, for sending or shelving",
		Long: `Pack compresses a file's bytes. Unlike a .zizu file, an archive must be read from its
start. Every command that reads tables takes a packed one as it is.`,
		Example: `  zizu pack owners.csv -o owners.csv.zzp
  zizu pack novel.txt --codec hhdc -o novel.zzp`,
		Args: cobra.ExactArgs(1),
	}
	outputFlags(cmd, &output, &o.Force, "the archive `FILE` to write", true)
	choice(cmd, (*string)(&o.Codec), "codec", "`CODEC`: … (default bwt)", "bwt", "hhdc")
	work := func(ctx context.Context, args []string) (tell, error) {
		if err := t.checkBinaryOutput(output); err != nil {
			return nil, err
		}
		p, err := converter.Pack(ctx, args[0], output, o)
		return func() error {
			t.say("Wrote %s: %s, %s of the source's %s", printable(streamName(output, "output")),
				count(p.BytesOut, "byte"), percent(p.BytesOut, p.BytesIn), number(p.BytesIn))
			return nil
		}, err
	}
	return command{Command: cmd, work: work, toOutput: true}
}

func newUnpack(t *terminal) command {
	var o converter.PackOptions
	var output string
	cmd := &cobra.Command{
		Use:     "unpack IN -o OUT",
		Short:   "Restore a packed file",
		Long:    "Unpack restores a file byte for byte. A damaged or cut archive is an error, and leaves no file.",
		Example: "  zizu unpack owners.csv.zzp -o owners.csv",
		Args:    cobra.ExactArgs(1),
	}
	outputFlags(cmd, &output, &o.Force, "the `FILE` to write", true)
	work := func(ctx context.Context, args []string) (tell, error) {
		p, err := converter.Unpack(ctx, args[0], output, o)
		return func() error {
			t.say("Wrote %s: %s", printable(streamName(output, "output")), count(p.BytesOut, "byte"))
			return nil
		}, err
	}
	return command{Command: cmd, work: work, toOutput: true}
}
