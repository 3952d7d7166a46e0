package project

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// partError comes from reading a part of the file by itself, so its pointer is relative to that part.
type partError struct{ error }

func (e partError) Unwrap() error { return e.error }

// locate puts an error of the JSON reader in the user's words, with the line and the series or analysis.
func locate(data []byte, err error) error {
	if item, ok := errors.AsType[*itemError](err); ok {
		return fmt.Errorf("line %d: %w", lineOf(data, []string{item.list, strconv.Itoa(item.position)}), item)
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return fmt.Errorf("line %d: %s", lineAt(data, syntax.ByteOffset), syntaxWords(syntax))
	}
	semantic, ok := errors.AsType[*json.SemanticError](err)
	if !ok {
		return err
	}
	path := slices.Collect(semantic.JSONPointer.Tokens())
	if part, ok := errors.AsType[partError](err); ok {
		if inner, ok := errors.AsType[*json.SemanticError](part.error); ok {
			semantic, path = inner, slices.AppendSeq(path, inner.JSONPointer.Tokens())
		}
	}
	owner, keys := ownerOf(data, path)
	return fmt.Errorf("line %d: %s%w", lineOf(data, path), owner, semanticWords(semantic, keys))
}

func syntaxWords(e *jsontext.SyntacticError) string {
	switch {
	case errors.Is(e, jsontext.ErrDuplicateName):
		return fmt.Sprintf("the key %.200q is given twice", e.JSONPointer.LastToken())
	case errors.Is(e, io.ErrUnexpectedEOF):
		return "the file is cut short"
	case strings.Contains(e.Error(), "after top-level value"):
		return "there is more text after the end of the project"
	}
	return fmt.Sprintf("the file is not valid JSON: %v", e.Err)
}

// semanticWords describes a fault at the keys, which lead to it from its series or analysis.
func semanticWords(e *json.SemanticError, keys []string) error {
	where := ""
	if len(keys) > 0 {
		where = fmt.Sprintf("%.200q: ", strings.Join(keys, "/"))
	}
	switch {
	case errors.Is(e.Err, json.ErrUnknownName):
		return fmt.Errorf("unknown key %s", strings.TrimSuffix(where, ": "))
	case errors.Is(e.Err, strconv.ErrRange):
		return fmt.Errorf("%sthe number is too large", where)
	case e.Err == nil || errors.Is(e.Err, strconv.ErrSyntax) || isText(e.GoType) && e.JSONKind != '"':
		return fmt.Errorf("%s%s is needed", where, typeWords(e.GoType))
	}
	return fmt.Errorf("%s%w", where, e.Err)
}

func isText(t reflect.Type) bool {
	readsText := reflect.TypeFor[encoding.TextUnmarshaler]()
	return t != nil && (t.Kind() == reflect.String || reflect.PointerTo(t).Implements(readsText))
}

func typeWords(t reflect.Type) string {
	switch {
	case t == nil:
		return "another kind of value"
	case isText(t):
		return "text in quotes"
	}
	switch t.Kind() {
	case reflect.Bool:
		return "true or false"
	case reflect.Float64:
		return "a number"
	case reflect.Slice, reflect.Array:
		return "a list in [ ]"
	case reflect.Struct, reflect.Map:
		return "an object in { }"
	default:
		return "a whole number"
	}
}

// ownerOf names the series or analysis in which the path lies, if any, and gives the rest of the path.
func ownerOf(data []byte, path []string) (owner string, rest []string) {
	if len(path) < 2 || path[0] != "series" && path[0] != "analyses" {
		return "", path
	}
	position, _ := strconv.Atoi(path[1])
	name := ""
	if in, found := seek(data, []string{path[0], path[1], "name"}); found && in.PeekKind() == '"' {
		if token, err := in.ReadToken(); err == nil {
			name = token.String()
		}
	}
	return describeItem(path[0], position, name) + ": ", path[2:]
}

func lineAt(data []byte, offset int64) int {
	return 1 + bytes.Count(data[:min(offset, int64(len(data)))], []byte("\n"))
}

// lineOf is the line on which the value at the path starts.
func lineOf(data []byte, path []string) int {
	in, _ := seek(data, path)
	rest := bytes.TrimLeft(data[in.InputOffset():], " \t\r\n,:")
	return lineAt(data, int64(len(data)-len(rest)))
}

func lenientDecoder(data []byte) *jsontext.Decoder {
	return jsontext.NewDecoder(bytes.NewBuffer(data),
		jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

// seek returns a decoder that stands before the value at the path, or as near as it got.
func seek(data []byte, path []string) (in *jsontext.Decoder, found bool) {
	in = lenientDecoder(data)
	for _, step := range path {
		if found, err := enter(in, step); !found || err != nil {
			return in, false
		}
	}
	return in, true
}

// enter moves into the next object or list, up to the value with this key or position.
func enter(in *jsontext.Decoder, step string) (found bool, err error) {
	opening, err := in.ReadToken()
	kind := opening.Kind()
	if err != nil || kind != '{' && kind != '[' {
		return false, err
	}
	for i := 0; in.PeekKind() != '}' && in.PeekKind() != ']'; i++ {
		label := strconv.Itoa(i)
		if kind == '{' {
			key, err := in.ReadToken()
			if err != nil {
				return false, err
			}
			label = key.String()
		}
		if label == step {
			return true, nil
		}
		if err := in.SkipValue(); err != nil {
			return false, err
		}
	}
	return false, nil
}
