package formats

import (
	"path"
	"slices"
	"strings"
)

// This file knows, by their names alone, the files that lie among tables in a
// directory or an archive and are no tables. Names are given without a directory.

// Companion describes a file that belongs to another, or returns "".
func Companion(name string) string {
	name = strings.ToLower(name)
	switch {
	case strings.HasPrefix(name, "~$"):
		return "an Office lock file"
	case hasExtension(name, ".cpg .dbt .fpt .cdx .mdx .ndx .ntx .idx"):
		return "a DBF table's companion"
	case hasExtension(name, ".shp .shx .prj .qpj .sbn .sbx .qix"), strings.HasSuffix(name, ".shp.xml"):
		return "a shapefile's companion"
	}
	return ""
}

// NoTable describes any other file that is plainly no table, or returns "".
func NoTable(name string) string {
	name = strings.ToLower(name)
	switch {
	case strings.HasPrefix(name, "."), name == "thumbs.db", name == "desktop.ini":
		return "a hidden file"
	case hasExtension(name, ".pdf .doc .docx .odt .rtf .md .ppt .pptx .odp"), isReadMe(name):
		return "a document"
	case hasExtension(name, ".png .jpg .jpeg .gif .bmp .tif .tiff"):
		return "an image"
	case hasExtension(name, ".xsd .xsl .xslt .dtd .css"):
		return "a schema or a style sheet"
	}
	return ""
}

func isReadMe(name string) bool {
	extension := path.Ext(name)
	stem := strings.TrimSuffix(name, extension)
	endsIn := func(word string) bool { return strings.HasSuffix(stem, word) }
	return slices.Contains([]string{"", ".txt", ".htm", ".html"}, extension) &&
		slices.ContainsFunc([]string{"readme", "read_me", "read me", "說明", "说明", "讀我", "自述"}, endsIn)
}

func hasExtension(name, extensions string) bool {
	return slices.Contains(strings.Fields(extensions), path.Ext(name))
}
