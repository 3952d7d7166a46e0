package released

import (
	"fmt"
	"go/types"
	"strings"
)

// spell writes a type as the outline names it, and notes the imports and declarations that this calls for.
func (o *outline) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if isPrivate(t.Obj()) {
			o.enqueue(t.Origin())
		}
		var arguments []string
		for argument := range t.TypeArgs().Types() {
			arguments = append(arguments, o.spell(argument))
		}
		return o.nameOf(t.Obj()) + enclose("[", arguments, "]")
	case *types.Pointer:
		return "*" + o.spell(t.Elem())
	case *types.Slice:
		return "[]" + o.spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), o.spell(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", o.spell(t.Key()), o.spell(t.Elem()))
	case *types.Signature:
		return "func" + o.parametersAndResults(t)
	default: // A private type in a channel or an unnamed struct would not compile, which the test reports.
		return types.TypeString(t, o.qualifier)
	}
}

func (o *outline) nameOf(t *types.TypeName) string {
	switch {
	case t.Pkg() == nil || t.Pkg() == o.pkg:
		return t.Name()
	case isPrivate(t):
		return t.Pkg().Name() + "_" + t.Name()
	default:
		return o.qualifier(t.Pkg()) + "." + t.Name()
	}
}

func (o *outline) qualifier(pkg *types.Package) string {
	if pkg == o.pkg {
		return ""
	}
	o.imports[pkg.Path()] = true
	return pkg.Name()
}

func (o *outline) signature(f *types.Func) string {
	return o.typeParameters(f.Signature().TypeParams()) + o.parametersAndResults(f.Signature())
}

func (o *outline) parametersAndResults(s *types.Signature) string {
	parameters, results := o.spellEach(s.Params()), o.spellEach(s.Results())
	if last := len(parameters) - 1; s.Variadic() {
		parameters[last] = "..." + strings.TrimPrefix(parameters[last], "[]")
	}
	text := "(" + strings.Join(parameters, ", ") + ")"
	if len(results) == 1 {
		return text + " " + results[0]
	}
	return text + enclose(" (", results, ")")
}

func (o *outline) spellEach(variables *types.Tuple) (spelled []string) {
	for v := range variables.Variables() {
		spelled = append(spelled, o.spell(v.Type()))
	}
	return spelled
}

func (o *outline) typeParameters(list *types.TypeParamList) string {
	parameters := namesOf(list)
	for i := range parameters {
		parameters[i] += " " + o.spell(list.At(i).Constraint())
	}
	return enclose("[", parameters, "]")
}

func namesOf(list *types.TypeParamList) (names []string) {
	for parameter := range list.TypeParams() {
		names = append(names, parameter.Obj().Name())
	}
	return names
}

// enclose writes a list between brackets, and an empty one as nothing.
func enclose(opening string, items []string, closing string) string {
	if len(items) == 0 {
		return ""
	}
	return opening + strings.Join(items, ", ") + closing
}

// isPrivate tells whether outside callers are unable to name the type.
func isPrivate(t *types.TypeName) bool {
	return t.Pkg() != nil && (!t.Exported() || isInternal(t.Pkg().Path()))
}

// mentionsPrivate tells whether outside callers are unable to write the type down.
func mentionsPrivate(t types.Type) bool {
	trial := &outline{imports: map[string]bool{}}
	trial.spell(t)
	return len(trial.queue) > 0
}
