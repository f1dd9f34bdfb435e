package importers

import (
	"cmp"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/zizu-records/zizu/importers/internal/content"
	"github.com/zizu-records/zizu/importers/internal/wording"
	"github.com/zizu-records/zizu/importers/internal/workbook"
	"github.com/zizu-records/zizu/internal/flat"
	"github.com/zizu-records/zizu/internal/formats"
	"github.com/zizu-records/zizu/record/rows"
)

// archive is a ZIP file that holds inputs.
type archive struct {
	content *content.Content
	members []*content.Member
}

// openArchive returns nil if c is no archive. A workbook is none, and nor is a
// damaged file under a workbook's name, which that importer explains better.
func openArchive(c *content.Content) (*archive, error) {
	if !c.IsZIP() || workbook.Sniff(c, c.Size) != "" {
		return nil, nil
	}
	members, err := c.Members()
	isWorkbookPart := func(m *content.Member) bool { return strings.HasPrefix(m.Name, "xl/") || m.Name == "mimetype" }
	if formats.ByExtension(c.Ext()).Has(formats.Sheets) && (err != nil || slices.ContainsFunc(members, isWorkbookPart)) {
		return nil, nil //nolint:nilerr // the workbook's reader says what is wrong with it
	}
	if err != nil {
		return nil, err
	}
	return &archive{content: c, members: members}, nil
}

// whyNoTable describes a member that is not read unless --member names it, or returns "".
func whyNoTable(m *content.Member) string {
	name := path.Base(m.Name)
	switch {
	case strings.HasPrefix(m.Name, "__MACOSX/"):
		return "a hidden file"
	case strings.HasSuffix(strings.ToLower(name), flat.LayoutExt):
		return "a layout"
	}
	return cmp.Or(formats.Companion(name), formats.NoTable(name))
}

// tables returns the members that may be tables.
func (a *archive) tables() []*content.Member {
	return slices.DeleteFunc(slices.Clone(a.members), func(m *content.Member) bool { return whyNoTable(m) != "" })
}

// named returns the members called name: exactly if there are any, or else in
// another letter case or encoding, or in some directory.
func (a *archive) named(name string) []*content.Member {
	var exact, alike []*content.Member
	isAlike := func(spelling string) bool {
		return strings.EqualFold(spelling, name) || strings.EqualFold(path.Base(spelling), name)
	}
	for _, m := range a.members {
		switch {
		case m.Name == name:
			exact = append(exact, m)
		case slices.ContainsFunc(m.Spellings(), isAlike):
			alike = append(alike, m)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return alike
}

// choose returns the member that --member names, or else the one that an
// earlier import read, or else the only table.
func (a *archive) choose(given, stored string) (*content.Member, error) {
	wanted := cmp.Or(given, stored)
	if wanted != "" {
		found := a.named(wanted)
		switch {
		case len(found) == 1:
			return found[0], nil
		case len(found) > 1:
			return nil, rows.Errorf(rows.ErrData, "the ZIP archive has %d members called %q: %s", len(found), wanted, memberList(found)).
				WithHint("Pass --member with the whole name. If that is repeated, unpack the archive.")
		case given != "":
			return nil, rows.Errorf(rows.ErrOption, "the ZIP archive has no member called %q", given).
				WithHint("It holds %s.", cmp.Or(memberList(a.members), "nothing"))
		}
	}
	tables := a.tables()
	switch {
	case len(tables) == 1:
		return tables[0], nil
	case len(tables) > 1:
		return nil, rows.Errorf(rows.ErrData, "the ZIP archive has %d members that may be tables", len(tables)).
			WithHint("Pass --member with one of %s. --each converts them all.", memberList(tables))
	}
	return nil, a.errNoTable()
}

func (a *archive) errNoTable() error {
	if len(a.members) == 0 {
		return rows.Errorf(rows.ErrData, "the ZIP archive is empty")
	}
	return rows.Errorf(rows.ErrData, "the ZIP archive has no member that is named like a table").
		WithHint("It holds %s. If one is a table, name it with --member.", memberList(a.members))
}

func memberList(members []*content.Member) string {
	names := make([]string, len(members))
	for i, m := range members {
		names[i] = strconv.Quote(m.Name)
	}
	return wording.List(names)
}

// enterArchive makes a member the content, if the input is an archive.
func (m *member) enterArchive(stored settings) (err error) {
	m.archive, err = openArchive(m.content)
	if m.archive == nil {
		return err
	}
	chosen, err := m.archive.choose(m.opt.Member, stored.Member)
	if err != nil {
		return err
	}
	m.log.member = chosen.Name
	m.log.flag("--member", chosen.Name)
	inner, err := m.archive.content.Enter(chosen, m.archive.members)
	if err != nil {
		return err
	}
	m.content = inner
	if m.opt.Layout == nil {
		m.opt.Layout, err = packedLayout(inner)
	}
	return err
}

// packedLayout returns the layout that lies beside a member in its archive, if there is one for it.
func packedLayout(c *content.Content) ([]byte, error) {
	const maxLayout = 16 << 20
	if formats.ByExtension(c.Ext()).Name != "" {
		return nil, nil
	}
	r, err := c.OpenSibling(flat.LayoutExt)
	if r == nil {
		return nil, err
	}
	defer r.Close()
	layout, err := io.ReadAll(io.LimitReader(r, maxLayout+1))
	if len(layout) > maxLayout {
		return nil, rows.Errorf(rows.ErrData, "its layout is larger than %d MiB, which is the limit", maxLayout>>20)
	}
	return layout, err
}

// tellUnread names the members that neither are the table nor have served to read it.
func (a *archive) tellUnread(log *journal) {
	unread := slices.DeleteFunc(slices.Clone(a.members), func(m *content.Member) bool { return m.Opened })
	if len(unread) > 0 {
		log.leaveOut("%s of the ZIP archive: %s", wording.Count(len(unread), "other member"), memberList(unread))
	}
}
