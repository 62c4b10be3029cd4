// Package cli is the command line of poise: flags, wiring and presentation, one file for each command.
package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/poise/poise/internal/atomicfile"
	"github.com/poise/poise/internal/fileguard"
	"github.com/poise/poise/internal/memory"
	"github.com/poise/poise/internal/version"
)

var commands []func() *cobra.Command

// register adds a command. Each command's file calls it from init.
func register(command func() *cobra.Command) { commands = append(commands, command) }

// postponeHousekeeping spares a brief run what only a longer one needs: collecting the garbage of the
// libraries' start, and asking how much memory there is.
func postponeHousekeeping() {
	const briefRun = 20 * time.Millisecond
	// This puts the first collection at a heap of 16 MB instead of 4.
	const briefGrowth = 400
	usualGrowth := debug.SetGCPercent(briefGrowth)
	time.AfterFunc(briefRun, func() {
		debug.SetGCPercent(usualGrowth)
		memory.LimitHeap()
	})
}

// Main runs poise with the given arguments and returns the status with which the process must then exit.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// After the first signal, a second one ends the process at once. Without one the handler stays to the
	// end, since removing it takes longer than solving a small game.
	context.AfterFunc(ctx, stop)

	fileguard.Start()
	defer atomicfile.Abandon()
	postponeHousekeeping()

	root := &cobra.Command{
		Use:   "poise",
		Short: "Optimal, certified equilibria of games, on interchangeable solvers",
		Example: `  poise solve examples/intersection.nfg --eq ce --opt sf
  poise compare examples/intersection.nfg --eq ce
  poise backends install highs z3`,
		Version:       version.String(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	var setup setupFlags
	setup.add(root)
	started := false
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		if err := command.ValidateRequiredFlags(); err != nil {
			return err
		}
		if err := command.ValidateFlagGroups(); err != nil {
			return err
		}
		started = true
		return setup.apply(command)
	}
	args, err := withPrismHabits(root, args)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return exitStatus(err)
	}
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		err = usagef("%w\nSee \"%s --help\".", err, command.CommandPath())
	}
	err = setup.finish(err)
	messages.clear()
	if message := describe(err); message != "" {
		fmt.Fprintln(os.Stderr, message)
	}
	return exitStatus(err)
}
