package released

import (
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// An outline is Go source without bodies that declares what outside callers can use of a package.
// Unlike the compiler's export data it can be read, and does not depend on the version of Go.
//
// Callers can use a value of an internal type but cannot name the type. So the outline declares internal/a.T as
// the unexported a_T, which apidiff follows through a move or a new name while it still checks fields and methods.
type outline struct {
	pkg     *types.Package
	body    strings.Builder
	imports map[string]bool
	// queue holds the types to declare, in the order of first mention.
	queue []*types.Named
}

func outlineOf(pkg *types.Package) string {
	o := &outline{pkg: pkg, imports: map[string]bool{}}
	for _, name := range pkg.Scope().Names() {
		if object := pkg.Scope().Lookup(name); object.Exported() {
			o.declare(object)
		}
	}
	for i := 0; i < len(o.queue); i++ { // Declaring a type may lengthen the queue.
		o.declareType(o.queue[i])
	}
	head := "package " + pkg.Name() + "\n\n"
	for _, path := range slices.Sorted(maps.Keys(o.imports)) {
		head += fmt.Sprintf("import %q\n", path)
	}
	return head + "\n" + o.body.String()
}

func (o *outline) line(format string, args ...any) { fmt.Fprintf(&o.body, format+"\n", args...) }

func (o *outline) declare(object types.Object) {
	name := object.Name()
	switch object := object.(type) {
	case *types.Const:
		o.declareConstant(object)
	case *types.Var:
		o.line("var %s %s", name, o.spell(object.Type()))
	case *types.Func:
		o.line("func %s%s", name, o.signature(object))
	case *types.TypeName:
		if alias, ok := object.Type().(*types.Alias); ok {
			o.line("type %s%s = %s", name, o.typeParameters(alias.TypeParams()), o.spell(alias.Rhs()))
		} else {
			o.enqueue(object.Type().(*types.Named))
		}
	}
}

func (o *outline) declareConstant(c *types.Const) {
	value := c.Val().ExactString()
	if c.Val().Kind() == constant.Float {
		value = fmt.Sprintf("%s.0 / %s", constant.Num(c.Val()).ExactString(), constant.Denom(c.Val()).ExactString())
	}
	if basic, ok := c.Type().(*types.Basic); ok && basic.Info()&types.IsUntyped != 0 {
		o.line("const %s = %s", c.Name(), value)
		return
	}
	o.line("const %s %s = %s", c.Name(), o.spell(c.Type()), value)
}

func (o *outline) declareType(t *types.Named) {
	name := o.nameOf(t.Obj())
	head := "\ntype " + name + o.typeParameters(t.TypeParams())
	switch shape := t.Underlying().(type) {
	case *types.Struct:
		o.line("%s struct {", head)
		o.declareFields(shape)
		o.line("}")
	case *types.Interface:
		o.line("%s interface {", head)
		o.declareInterface(shape)
		o.line("}")
	default:
		o.line("%s %s", head, o.spell(shape))
	}
	for method := range t.Methods() {
		if !method.Exported() {
			continue
		}
		receiver := name + enclose("[", namesOf(method.Signature().RecvTypeParams()), "]")
		if _, ok := method.Signature().Recv().Type().(*types.Pointer); ok {
			receiver = "*" + receiver
		}
		o.line("func (%s) %s%s", receiver, method.Name(), o.signature(method))
	}
	o.declareMemberships(t)
}

func (o *outline) declareFields(s *types.Struct) {
	for field := range s.Fields() {
		if field.Embedded() {
			o.line("\t%s", o.spell(field.Type()))
		}
		// Embedding a_T makes no field called T, so that one is declared beside it.
		if field.Exported() && (!field.Embedded() || mentionsPrivate(field.Type())) {
			o.line("\t%s %s", field.Name(), o.spell(field.Type()))
		}
	}
	for field := range s.Fields() {
		if !field.Exported() && !types.Comparable(field.Type()) {
			o.line("\t_ func() // not comparable")
			return
		}
	}
}

// declareInterface seals an interface that callers cannot implement, since that one may gain methods.
func (o *outline) declareInterface(i *types.Interface) {
	if !i.IsMethodSet() {
		for embedded := range i.EmbeddedTypes() {
			o.line("\t%s", o.spell(embedded))
		}
	}
	for method := range i.Methods() {
		if method.Exported() {
			o.line("\t%s%s", method.Name(), o.signature(method))
		}
	}
	if isSealed(i) {
		o.line("\tsealed()")
	}
}

// declareMemberships gives the seal to a type that implements one of its package's sealed interfaces.
func (o *outline) declareMemberships(t *types.Named) {
	if types.IsInterface(t) || t.TypeParams() != nil {
		return
	}
	for _, name := range o.pkg.Scope().Names() {
		i, ok := o.pkg.Scope().Lookup(name).Type().Underlying().(*types.Interface)
		switch {
		case !ok || !isSealed(i):
		case types.Implements(t, i):
			o.line("func (%s) sealed()", o.nameOf(t.Obj()))
			return
		case types.Implements(types.NewPointer(t), i):
			o.line("func (*%s) sealed()", o.nameOf(t.Obj()))
			return
		}
	}
}

func isSealed(i *types.Interface) bool {
	for method := range i.Methods() {
		if !method.Exported() || mentionsPrivate(method.Type()) {
			return true
		}
	}
	return false
}

func (o *outline) enqueue(t *types.Named) {
	if !slices.Contains(o.queue, t) {
		o.queue = append(o.queue, t)
	}
}
