using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Loader;
using Arm64Runner;
using Xunit.Sdk;

// Takes the path of a test assembly, and the full names of classes in it.
if (!AdvSimd.Arm64.IsSupported)
{
    Console.Error.WriteLine($"This is {RuntimeInformation.ProcessArchitecture} without NEON.");
    return 2;
}

string folder = Path.GetDirectoryName(Path.GetFullPath(args[0]))!;
AssemblyLoadContext.Default.Resolving += (context, name) =>
    Path.Combine(folder, $"{name.Name}.dll") is string path && File.Exists(path) ? context.LoadFromAssemblyPath(path) : null;
var tests = Assembly.LoadFrom(args[0]);

using var listener = new Listener();
using var framework = new XunitTestFramework(listener);
foreach (string name in args[1..])
{
    framework.GetDiscoverer(Reflector.Wrap(tests)).Find(name, includeSourceInformation: false, listener, new NoOptions());
    listener.Wait();
}

framework.GetExecutor(tests.GetName()).RunTests(listener.Cases, listener, new NoOptions());
listener.Wait();
Console.WriteLine(listener);
return listener.HasPassed ? 0 : 1;
