<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-vkreel-trace">
    <comment>Vulkan trace</comment>
    <icon name="vkreel"/>
    <glob pattern="*.vkreel"/>
  </mime-type>
</mime-info>
