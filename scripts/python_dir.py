"""Print the folder in which this Python looks for modules under a prefix."""
import os
import site
import sys
import sysconfig

prefix = os.path.abspath(sys.argv[1])
searched = site.getsitepackages() + [site.getusersitepackages()]
under_prefix = [folder for folder in searched
                if folder.startswith(os.path.join(prefix, "lib"))]
usual = sysconfig.get_path("purelib", "posix_prefix", {"base": prefix})
print(under_prefix[0] if under_prefix else usual)
