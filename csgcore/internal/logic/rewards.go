package logic

import (
	"math"
	"slices"

	"github.com/poise/poise/csgcore/internal/expr"
	"github.com/poise/poise/csgcore/internal/model"
	"github.com/poise/poise/csgcore/internal/space"
	"github.com/poise/poise/csgcore/internal/syntax"
	"github.com/poise/poise/internal/source"
)

// rewards is a reward structure.
type rewards struct {
	items  []model.Reward // those not yet in arrays
	arrays space.Rewards
}

// structure returns the rewards that an objective names, or numbers from 1, or else the first.
func (c *compilation) structure(o syntax.Objective) *rewards {
	names := c.world.RewardNames()
	index := 0
	switch e := o.Structure; {
	case len(names) == 0:
		c.Failf(o.Pos, "the model has no rewards")
		return &rewards{}
	case e == nil:
	case e.Kind == syntax.Label:
		index = slices.Index(names, e.Text)
		if index < 0 {
			c.Failf(e.Pos, "unknown reward structure %q%s", e.Text, source.DidYouMean(e.Text, names))
			return &rewards{}
		}
	case e.Kind == syntax.Ident && slices.Contains(names, e.Text) && !slices.Contains(c.names.All(), e.Text):
		c.Failf(e.Pos, "the name of a reward structure goes in quotes: R{%q}", e.Text)
		return &rewards{}
	default:
		number, ok := c.Constant(syntax.Int, "the number of a reward structure", e)
		if ok && (number < 1 || number > float64(len(names))) {
			c.Failf(e.Start(), "there is no reward structure %.0f: they are numbered 1 to %d", number, len(names))
		}
		index = int(number) - 1
		if index < 0 || index >= len(names) {
			return &rewards{}
		}
	}
	if c.rewards[index] == nil {
		arrays, given := c.world.Rewards[names[index]]
		c.rewards[index] = (&rewards{arrays: arrays})
		if !given {
			c.rewards[index].items = c.world.Model.CompileRewards(c.Compiler, index)
		}
	}
	return c.rewards[index]
}

// rewards evaluates a structure in every state.
func (e *evaluation) rewards(r *rewards) (space.Rewards, error) {
	if len(r.items) == 0 {
		return r.arrays, nil
	}
	g := e.world.Space
	var nodes []*expr.Node
	for _, item := range r.items {
		nodes = append(nodes, item.Guard, item.Value)
		if item.OnAction && r.arrays.Choice == nil {
			r.arrays.Choice = make([]float64, g.Choices())
		} else if !item.OnAction && r.arrays.State == nil {
			r.arrays.State = make([]float64, g.States())
		}
	}
	err := e.visit(e.all(), nodes, func() visitor {
		return (&payer{space: g, rewards: r, shares: make([][]share, len(g.Menus))}).pay
	})
	r.items = nil
	return r.arrays, err
}

// payer fills the arrays of a reward structure. Each goroutine has its own.
type payer struct {
	*rewards
	space  *space.Space
	shares [][]share // by menu; nil until it is met
}

// share is an item that can apply under a menu, with the joint actions that earn it.
type share struct {
	*model.Reward
	joints []int32
}

func (p *payer) pay(state int, env *expr.Env) {
	g := p.space
	menu := g.MenuOf[state]
	if p.shares[menu] == nil {
		p.shares[menu] = p.applicable(g.Menus[menu])
	}
	// A fresh page that is read before it is written costs a second fault, which stops every core.
	if p.arrays.State != nil {
		p.arrays.State[state] = 0
	}
	if p.arrays.Choice != nil {
		clear(p.arrays.Choice[g.FirstChoice[state]:g.FirstChoice[state+1]])
	}
	for _, item := range p.shares[menu] {
		if !item.Guard.Test(env) {
			continue
		}
		if !item.OnAction {
			earn(env, item.Reward, &p.arrays.State[state], item.Value.Value(env))
			continue
		}
		if len(item.Actions) == 0 {
			if _, stuck := slices.BinarySearch(g.Deadlocks, int32(state)); stuck {
				continue // its loop is no action
			}
		}
		value, choices := item.Value.Value(env), p.arrays.Choice[g.FirstChoice[state]:]
		for _, joint := range item.joints {
			earn(env, item.Reward, &choices[joint], value)
		}
	}
}

func earn(env *expr.Env, item *model.Reward, total *float64, value float64) {
	*total = expr.Add(*total, value)
	if !(math.Abs(*total) <= math.MaxFloat64) {
		env.Fail(item.Pos, "the reward is %v", *total)
	}
}

// applicable lists the state rewards, and the action rewards whose actions a menu offers.
func (p *payer) applicable(menu space.Menu) []share {
	shares := []share{}
	for i := range p.items {
		item := share{Reward: &p.items[i]}
		switch {
		case !item.OnAction:
		case p.space.TurnBased():
			item.joints = p.turnsWith(menu, item.Actions)
		default:
			item.joints = jointsWith(menu, item.Actions)
		}
		if !item.OnAction || item.joints != nil {
			shares = append(shares, item)
		}
	}
	return shares
}

// turnsWith returns the moves of a turn-based menu that have one of the given labels.
func (p *payer) turnsWith(menu space.Menu, labels []int) []int32 {
	var moves []int32
	for _, own := range menu {
		for move, action := range own {
			if slices.Contains(labels, int(p.space.Labels[action])) {
				moves = append(moves, int32(move))
			}
		}
	}
	return moves
}

// jointsWith returns the joint actions of a menu that include all the given actions.
func jointsWith(menu space.Menu, actions []int) []int32 {
	joints, stride, found := []int32{0}, 1, 0
	for player, own := range menu {
		first, end := 0, menu.Size(player)
		if i := slices.IndexFunc(own, func(a int32) bool { return slices.Contains(actions, int(a)) }); i >= 0 {
			first, end, found = i, i+1, found+1
		}
		var longer []int32
		for i := first; i < end; i++ {
			for _, joint := range joints {
				longer = append(longer, joint+int32(i*stride))
			}
		}
		joints, stride = longer, stride*menu.Size(player)
	}
	if found < len(actions) {
		return nil
	}
	return joints
}
