package report

import (
	"bufio"
	"cmp"
	"embed"
	"html/template"
	"io"
	"strings"
)

//go:embed page.html page.css
var pageFiles embed.FS

func writePage(w io.Writer, d *document) error {
	style, err := pageFiles.ReadFile("page.css")
	if err != nil {
		return err
	}
	page, err := template.New("page.html").Funcs(template.FuncMap{
		"style":   func() template.CSS { return template.CSS(style) },
		"palette": func() []string { return palette[:] },
		"words":   strings.Fields,
	}).ParseFS(pageFiles, "page.html")
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(w)
	return cmp.Or(page.Execute(buffer, d), buffer.Flush())
}
