package importers

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/internal/formats"
)

// zipFormat is the format of a listed archive, whose members may each have another.
const zipFormat = "zip"

// addMembers adds the tables of every member, or of the one that --member names.
func (l *Listing) addMembers(ctx context.Context, a *archive, given settings, o Options) error {
	l.Input.Format = zipFormat
	l.Input.Compressed = true
	tables := a.tables()
	if o.Member != "" {
		chosen, err := a.choose(o.Member, "")
		if err != nil {
			return err
		}
		tables = []*content.Member{chosen}
	} else {
		o.listed = true
		l.Others = a.others()
	}
	if len(tables) == 0 {
		return a.errNoTable()
	}
	var unused []string // by every member so far
	for i, m := range tables {
		inner := a.list(ctx, m, given, o)
		if len(tables) == 1 && o.Member == "" {
			l.Parts = inner.Parts // named after the archive, as a compressed file's are
		} else {
			l.addMemberParts(m, inner.Parts)
		}
		l.Views = append(l.Views, inner.Views...)
		if i == 0 {
			unused = inner.Unused
		}
		unused = slices.DeleteFunc(unused, func(flag string) bool { return !slices.Contains(inner.Unused, flag) })
	}
	l.Unused = append(l.Unused, unused...)
	return ctx.Err()
}

func (l *Listing) addMemberParts(m *content.Member, parts []Part) {
	stem := strings.TrimSuffix(m.Name, path.Ext(m.Name))
	for _, p := range parts {
		p.Name = strings.TrimSuffix(stem+"_"+p.Name, "_")
		l.Parts = append(l.Parts, p)
	}
}

// list finds the tables of one member. If it cannot, the member is one part,
// which fails when it is read and does not stand in the way of the others.
func (a *archive) list(ctx context.Context, m *content.Member, given settings, o Options) Listing {
	var l Listing
	o.Member = m.Name
	if formats.ByExtension(content.Ext(m.Name)).Name != "" && o.Format == "" {
		drop(&l, "--layout", &o.Layout, false)
		given.Layout = nil
	}
	c, err := a.content.Enter(m, a.members)
	if err != nil {
		return Listing{Parts: []Part{{Options: o}}}
	}
	defer c.Close()
	if err := l.addContent(ctx, c, given, o); err != nil {
		return Listing{Parts: []Part{{Options: o}}}
	}
	return l
}

// others describes the members that are no tables.
func (a *archive) others() []string {
	var others []string
	for _, m := range a.members {
		why := whyNoTable(m)
		if why != "" {
			others = append(others, fmt.Sprintf("%q, %s", m.Name, why))
		}
	}
	return others
}
